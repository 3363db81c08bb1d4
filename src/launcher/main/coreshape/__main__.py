from coreshape.launcher import main

main()
