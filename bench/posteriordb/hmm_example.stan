// The forward recursion in logarithms, unrolled for two states. rstan 2.21 has no hmm_marginal.
data { int N; vector[N] y; }
parameters { simplex[2] theta1; simplex[2] theta2; positive_ordered[2] mu; }
model {
  vector[2] from1 = log(theta1);
  vector[2] from2 = log(theta2);
  real first = normal_lpdf(y[1] | mu[1], 1);
  real second = normal_lpdf(y[1] | mu[2], 1);
  for (t in 2:N) {
    real into1 = log_sum_exp(first + from1[1], second + from2[1]);
    real into2 = log_sum_exp(first + from1[2], second + from2[2]);
    first = into1 + normal_lpdf(y[t] | mu[1], 1);
    second = into2 + normal_lpdf(y[t] | mu[2], 1);
  }
  target += log_sum_exp(first, second);
  mu ~ normal([3, 10], 1);
}
