"""The program as it is installed: the files that come with it, and its optional packages."""
