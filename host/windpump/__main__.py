from windpump.cli.main import main

main()
