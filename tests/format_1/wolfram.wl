{
  <|"vertices" -> 3, "loops" -> 1, "red" -> {1 -> 2, 1 -> 3, 2 -> 3}, "blue" -> {}, "omega" -> 1/3, "sigma" -> 1|>,
  <|"vertices" -> 3, "loops" -> 1, "red" -> {1 -> 3, 2 -> 3}, "blue" -> {1 -> 2}, "omega" -> -1/6, "sigma" -> 1|>,
  <|"vertices" -> 3, "loops" -> 1, "red" -> {1 -> 2, 2 -> 3}, "blue" -> {1 -> 3}, "omega" -> 0, "sigma" -> 1|>,
  <|"vertices" -> 3, "loops" -> 1, "red" -> {1 -> 2, 1 -> 3}, "blue" -> {2 -> 3}, "omega" -> -1/6, "sigma" -> 1|>,
  <|"vertices" -> 3, "loops" -> 1, "red" -> {2 -> 3}, "blue" -> {1 -> 2, 1 -> 3}, "omega" -> -1/6, "sigma" -> 1|>,
  <|"vertices" -> 3, "loops" -> 1, "red" -> {1 -> 3}, "blue" -> {1 -> 2, 2 -> 3}, "omega" -> 0, "sigma" -> 1|>,
  <|"vertices" -> 3, "loops" -> 1, "red" -> {1 -> 2}, "blue" -> {1 -> 3, 2 -> 3}, "omega" -> -1/6, "sigma" -> 1|>,
  <|"vertices" -> 3, "loops" -> 1, "red" -> {}, "blue" -> {1 -> 2, 1 -> 3, 2 -> 3}, "omega" -> 1/3, "sigma" -> 1|>
}
