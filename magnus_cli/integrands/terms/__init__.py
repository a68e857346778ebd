"""The routings of one diagram, their weights and its terms, wherever the diagram came from.

These words are our own, and mean the same throughout this folder.

kind
    What a line can be in a basis, such as retarded, cut or off shell.
routing
    A kind for each line of a diagram, and a direction where the kind has one. It is a graph of
    the paper with labelled lines.
code
    A line's kind and direction as one number: twice the position of the kind in its basis, and
    1 more if the line is turned, so that it runs from its second vertex to its first.
pattern
    A kind for each line, without directions. The first kind is retarded, red or Feynman, and the
    second is cut, blue or Wightman.
run
    Parallel lines that follow each other and are not told apart.
shape
    All that the routings of a diagram depend on. Diagrams of one shape share their routings.
weighing
    A rule that gives each routing of a shape its weight.
quantity
    What is summed: χ in some basis, an observable, or the terms that survive for real particles.
    It chooses the weighing of each diagram, and has what is said about the sum.
dressing
    A quantity with its convention. It turns weights into the coefficients of terms.
"""
