/** The paper behind the rate, goodness-of-fit and Hawkes analyses. */
export const REYNAUD_BOURET =
  'Reynaud-Bouret P, Tuleau-Malot C, Rivoirard V, Grammont F (2013). Spike trains as (in)homogeneous Poisson ' +
  'processes or Hawkes processes: non-parametric adaptive estimation and goodness-of-fit tests. HAL 00789127.';
