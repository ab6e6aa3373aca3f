from hcp.cli.app import main

main()
