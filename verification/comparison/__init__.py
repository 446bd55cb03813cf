"""Methods side by side on one problem: what each accuracy costs, and which to use."""
