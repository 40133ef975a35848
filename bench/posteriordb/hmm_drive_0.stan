// The forward recursion in logarithms, unrolled for two states. rstan 2.21 has no hmm_marginal.
data { int N; vector[N] u; vector[N] v; vector[2] alpha[2]; }
parameters { simplex[2] theta1; simplex[2] theta2; positive_ordered[2] phi; positive_ordered[2] lambda; }
model {
  vector[2] from1 = log(theta1);
  vector[2] from2 = log(theta2);
  real first = exponential_lpdf(u[1] | phi[1]) + exponential_lpdf(v[1] | lambda[1]);
  real second = exponential_lpdf(u[1] | phi[2]) + exponential_lpdf(v[1] | lambda[2]);
  for (t in 2:N) {
    real into1 = log_sum_exp(first + from1[1], second + from2[1]);
    real into2 = log_sum_exp(first + from1[2], second + from2[2]);
    first = into1 + exponential_lpdf(u[t] | phi[1]) + exponential_lpdf(v[t] | lambda[1]);
    second = into2 + exponential_lpdf(u[t] | phi[2]) + exponential_lpdf(v[t] | lambda[2]);
  }
  target += log_sum_exp(first, second);
  theta1 ~ dirichlet(alpha[1]);
  theta2 ~ dirichlet(alpha[2]);
  phi ~ normal([0, 3], 1);
  lambda ~ normal([0, 3], 1);
}
