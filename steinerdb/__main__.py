from steinerdb.cli import main

main()
