# Reads a run's chain files and its exports with R's own readers, and prints what they saw as JSON.
name <- "transition[1,2]"
chains <- coda::read.openbugs("coda/", quiet = TRUE)
tidy <- posterior::as_draws_array(posterior::as_draws_df(read.csv("tidy.csv", check.names = FALSE)))
fit <- rstan::read_stan_csv(Sys.glob("run/chain-*.csv"))
nested <- jsonlite::fromJSON("arviz.json")$posterior$transition
ragged <- rstan::extract(suppressWarnings(rstan::read_stan_csv(Sys.glob("ragged/chain-*.csv"))))
column <- posterior::extract_variable_matrix(tidy, name)

cat(jsonlite::toJSON(list(
  draws = list(
    coda = as.numeric(chains[[2]][, name]),
    posterior = as.numeric(column[, 2]),
    rstan = as.array(fit)[, 2, name],
    nested = nested[2, , 1, 2]
  ),
  ragged = round(ragged$steps[7, , ] - ragged$mu[[7]], 9),
  iterations = coda::mcpar(chains[[1]]),
  psrf = coda::gelman.diag(chains[, name], autoburnin = FALSE)$psrf[1],
  rhat = posterior::rhat(column),
  rstanMean = rstan::summary(fit)$summary[name, "mean"]
), digits = NA, auto_unbox = TRUE))
