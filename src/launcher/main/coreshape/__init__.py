"""The launcher of coreshape, and the commands of the course."""
