"""What AppTest runs, since it needs a script."""

from app import main

main()
