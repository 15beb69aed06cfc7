"""`python -m maxcut_ta`"""

from maxcut_ta.cli.app import main

if __name__ == "__main__":
    main()
