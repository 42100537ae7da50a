// Light or dark: the user's last choice, else the system's. A change sends "themechange".
{
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  root.dataset.theme = localStorage.getItem("tvgl-theme") ?? system;

  document.addEventListener("click", (event) => {
    if (!event.target.closest("#theme")) return;
    root.dataset.theme = root.dataset.theme === "dark" ? "light" : "dark";
    localStorage.setItem("tvgl-theme", root.dataset.theme);
    window.dispatchEvent(new Event("themechange"));
  });
}
