# The pentagon of Sec. 3.2, in the BW basis. A cut would be written `cut: [1--4]`.
retarded: [3->1, 3->4, 4->2, 5->4, 2->1, 5->3]
