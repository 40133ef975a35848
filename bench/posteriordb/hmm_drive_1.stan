// The forward recursion in logarithms, unrolled for two states. rstan 2.21 has no hmm_marginal.
data { int N; vector[N] u; vector[N] v; vector[2] alpha[2]; real tau; real rho; }
parameters { simplex[2] theta1; simplex[2] theta2; ordered[2] phi; ordered[2] lambda; }
model {
  vector[2] from1 = log(theta1);
  vector[2] from2 = log(theta2);
  real first = normal_lpdf(u[1] | phi[1], tau) + normal_lpdf(v[1] | lambda[1], rho);
  real second = normal_lpdf(u[1] | phi[2], tau) + normal_lpdf(v[1] | lambda[2], rho);
  for (t in 2:N) {
    real into1 = log_sum_exp(first + from1[1], second + from2[1]);
    real into2 = log_sum_exp(first + from1[2], second + from2[2]);
    first = into1 + normal_lpdf(u[t] | phi[1], tau) + normal_lpdf(v[t] | lambda[1], rho);
    second = into2 + normal_lpdf(u[t] | phi[2], tau) + normal_lpdf(v[t] | lambda[2], rho);
  }
  target += log_sum_exp(first, second);
  theta1 ~ dirichlet(alpha[1]);
  theta2 ~ dirichlet(alpha[2]);
  phi ~ normal([0, 3], 1);
  lambda ~ normal([0, 3], 1);
}
