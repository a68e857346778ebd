format: 1
basis: bw
potential: phi3
convention: guo
graphs:
  - {vertices: 1, loops: 0, retarded: [], cut: [], omega: "1", sigma: 1, coefficient: "1/6", hbar: 0, i: 0, couplings: ["lambda3"], fields: ["phi(x1)^3"]}
  - {vertices: 2, loops: 0, retarded: ["1->2"], cut: [], omega: "-1/2", sigma: 1, coefficient: "-1/8", hbar: 0, i: 0, couplings: ["lambda3^2"], fields: ["phi(x1)^2", "phi(x2)^2"]}
  - {vertices: 2, loops: 1, retarded: ["1->2"], cut: ["1--2"], omega: "-1/2", sigma: 1, coefficient: "-1/2", hbar: 1, i: 0, couplings: ["lambda3^2"], fields: ["phi(x1)", "phi(x2)"]}
  - {vertices: 2, loops: 2, retarded: ["1->2", "1->2", "1->2"], cut: [], omega: "1/8", sigma: 6, coefficient: "1/48", hbar: 2, i: 0, couplings: ["lambda3^2"], fields: []}
  - {vertices: 2, loops: 2, retarded: ["1->2"], cut: ["1--2", "1--2"], omega: "-1/2", sigma: 2, coefficient: "-1/4", hbar: 2, i: 0, couplings: ["lambda3^2"], fields: []}
