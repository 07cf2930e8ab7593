type Vector = Float64Array;

export function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += (a[index] ?? Number.NaN) * (b[index] ?? Number.NaN);
  return sum;
}

/** Keeps columns that are all zero from dividing by zero. */
const damping = 0.5;

/** Returns a solver, which finds the weights that bring the weighted sum of `columns` closest to a target. */
export function createLeastSquaresSolver(columns: readonly Vector[]): (target: Vector) => number[] {
  const normal = columns.map((a) => columns.map((b) => dot(a, b) + (a === b ? damping : 0)));
  return (target) => {
    const sums = columns.map((column) => dot(column, target));
    // This is Gauss-Jordan elimination. The matrix is positive definite, so it needs no pivoting.
    let system = normal.map((row, index) => [...row, sums[index] ?? Number.NaN]);
    for (let pivot = 0; pivot < system.length; pivot++) {
      const unit = (system[pivot] ?? []).map((value, _, row) => value / (row[pivot] ?? Number.NaN));
      system = system.map((row, index) =>
        index === pivot ? unit : row.map((value, at) => value - (row[pivot] ?? 0) * (unit[at] ?? 0)),
      );
    }
    return system.map((row) => row.at(-1) ?? Number.NaN);
  };
}
