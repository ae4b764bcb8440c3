"""The files of a plan in use: the visits done, the folder that a re-plan starts from, and changes to the lists."""
