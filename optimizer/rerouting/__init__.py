"""Local search on real routes, which plans again only the tasks that follow a change."""
