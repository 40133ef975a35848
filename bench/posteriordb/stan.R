# Rscript stan.R NAME FOLDER CACHE SEED...
# For each seed, runs four chains one after another with Stan's defaults, and prints a line with the smallest bulk ESS
# of the reference's variables and the seconds that Stan itself counts for warm-up and sampling.
suppressMessages(library(rstan))
given <- commandArgs(trailingOnly = TRUE)
program <- file.path("bench", "posteriordb", paste0(given[1], ".stan"))
read <- function(ending) jsonlite::fromJSON(file.path(given[2], paste0(given[1], ending)))

compiled <- file.path(given[3], paste0(given[1], "-", tools::md5sum(program), ".rds"))
if (!file.exists(compiled)) saveRDS(stan_model(program, boost_lib = "/usr/include"), compiled)
model <- readRDS(compiled)

for (seed in as.integer(given[-(1:3)])) {
  fit <- suppressWarnings(sampling(model, read(".data.json"), chains = 4, cores = 1, seed = seed, refresh = 0))
  draws <- as.array(fit)[, , names(read(".reference.json")$parameters), drop = FALSE]
  cat("result", min(apply(draws, 3, ess_bulk)), sum(get_elapsed_time(fit)), "\n")
}
