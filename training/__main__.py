"""python -m training"""

from training.recipe import main

main()
