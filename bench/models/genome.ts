/** A categorical HMM of a FASTA file. */
import { family, hmm, type Table } from "ergodic";

export default (data: Table, { states = 16 }) =>
  hmm({ y: data.symbols("sequence"), states, family: family.categorical() });
