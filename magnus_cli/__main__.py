from magnus_cli.commands.main import main

main()
