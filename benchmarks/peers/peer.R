# Rscript peer.R NAME FOLDER OUTPUT LIMIT: runs mixsqp or cluster::ellipsoidhull at its defaults,
# or AlgDesign::optFederov with ten starts.
arguments <- commandArgs(trailingOnly = TRUE)

# A two-dimensional .npy of doubles in C order, as the suite writes it.
read_matrix <- function(path) {
  file <- file(path, "rb")
  on.exit(close(file))
  readBin(file, "raw", 8)
  header <- readChar(file, readBin(file, "integer", size = 2, endian = "little"), useBytes = TRUE)
  shape <- as.numeric(strsplit(sub(".*\\((.*)\\).*", "\\1", header), ",")[[1]])
  matrix(readBin(file, "double", prod(shape)), shape[1], shape[2], byrow = TRUE)
}

write_vector <- function(path, x) {
  header <- sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d,)}", length(x))
  preamble <- c(as.raw(0x93), charToRaw("NUMPY"), as.raw(c(1, 0, 118, 0)))
  writeBin(c(preamble, charToRaw(sprintf("%-117s\n", header)), writeBin(as.double(x), raw())), path)
}

a <- read_matrix(file.path(arguments[2], "a.npy"))
invisible(loadNamespace(if (arguments[1] == "ellipsoidhull") "cluster" else arguments[1]))
if (arguments[1] == "AlgDesign") {
  candidates <- as.data.frame(a)
  runs <- read.table(file.path(arguments[2], "settings.txt"), row.names = 1)["runs", 1]
} else {
  invisible(loadNamespace("Matrix"))
}
solve_once <- function() {
  if (arguments[1] == "mixsqp") {
    fit <- mixsqp::mixsqp(a, control = list(verbose = FALSE))
    list(x = fit$x, converged = startsWith(fit$status, "converged"))
  } else if (arguments[1] == "AlgDesign") {
    set.seed(1)
    fit <- AlgDesign::optFederov(~ . - 1, candidates, nTrials = runs, nRepeats = 10)
    list(x = tabulate(fit$rows, nrow(a)), converged = TRUE)
  } else {
    fit <- cluster::ellipsoidhull(a, ret.wt = TRUE)
    list(x = fit$wt, converged = fit$conv)
  }
}

# The median of as many runs as fit into about a second.
times <- c()
cat("solving\n")
flush(stdout())
while (sum(times) < 1) {
  times <- c(times, system.time(fit <- solve_once())[["elapsed"]])
}
write_vector(arguments[3], fit$x)
cat(sprintf('{"status": "%s", "seconds": %g}\n',
            if (fit$converged) "converged" else "not converged", median(times)))
