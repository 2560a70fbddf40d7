from fluebook.config.cli import main

main()
