"""The general solver: ADMM on dense matrices, for every penalty, on one process or several."""
