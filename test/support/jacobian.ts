/** Jacobians by central differences. */
import { determinant } from "ml-matrix";

/** log |det| of the derivative of a map between vectors of one length. */
export function numericalLogJacobian(map, position) {
  const step = 1e-5;
  const columns = position.map((x, index) => {
    const [above, below] = [x + step, x - step].map((value) => map(position.with(index, value)));
    return above.map((value, row) => (value - below[row]) / (2 * step));
  });
  return Math.log(Math.abs(determinant(columns)));
}
