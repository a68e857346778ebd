# A graph in the colour basis. u->v means that u is earlier than v.
red: [1->2, 3->5]
blue: [1->4, 4->3, 1->3]
