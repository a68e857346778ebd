# Feynman diagrams for `magnus dress`.
- {name: bubble, propagators: [1--2, 1--2]}
- {name: parachute, propagators: [1--2, 1--3, 2--3, 2--3]}
