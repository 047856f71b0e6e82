from leafledger.cli.main import main

main()
