from dianzang.cli import main

main()
