from mulu.cli import main

main()
