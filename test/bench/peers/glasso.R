# Times glasso on a stored covariance, and prints the seconds and the precision matrix as JSON: FILE SIZE PENALTY THRESHOLD.
words <- commandArgs(trailingOnly = TRUE)
size <- as.integer(words[2])
sample <- matrix(readBin(words[1], "double", size^2), size)
seconds <- Inf
for (run in 1:7) {
  started <- Sys.time()
  fit <- glasso::glasso(sample, rho = as.numeric(words[3]), thr = as.numeric(words[4]), penalize.diagonal = FALSE)
  seconds <- min(seconds, as.numeric(Sys.time() - started, units = "secs"))
}
cat(sprintf('{"seconds":%g,"precision":[%s]}', seconds, paste(sprintf("%.10g", fit$wi), collapse = ",")))
