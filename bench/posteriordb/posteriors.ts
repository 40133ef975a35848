/** The ten examples from posteriordb, under the names of their data files. */
import type { Model, Table } from "ergodic";
import arK from "../../examples/posteriordb/arK.js";
import arma11 from "../../examples/posteriordb/arma11.js";
import eight_schools_noncentered from "../../examples/posteriordb/eight_schools_noncentered.js";
import garch11 from "../../examples/posteriordb/garch11.js";
import hmm_drive_0 from "../../examples/posteriordb/hmm_drive_0.js";
import hmm_drive_1 from "../../examples/posteriordb/hmm_drive_1.js";
import hmm_example from "../../examples/posteriordb/hmm_example.js";
import kidscore_momiq from "../../examples/posteriordb/kidscore_momiq.js";
import low_dim_gauss_mix from "../../examples/posteriordb/low_dim_gauss_mix.js";
import sblrc_blr from "../../examples/posteriordb/sblrc_blr.js";

export const POSTERIORS: Record<string, (data: Table) => Model> = {
  arK,
  arma11,
  eight_schools_noncentered,
  garch11,
  hmm_drive_0,
  hmm_drive_1,
  hmm_example,
  kidscore_momiq,
  low_dim_gauss_mix,
  sblrc_blr,
};
