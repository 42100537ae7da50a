"""The web application: its factory, jobs, figures and components."""
