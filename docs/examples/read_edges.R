# Prints the reported edges of an exported result: Rscript read_edges.R FOLDER
path <- file.path(commandArgs(trailingOnly = TRUE)[1], "edges.csv")
# Names stay text, so that units "01" and "1" stay apart.
edges <- read.csv(path, fileEncoding = "UTF-8-BOM", colClasses = c(source = "character", target = "character"))
reported <- edges[as.logical(edges$significant), ]
writeLines(sprintf("%s %s %.3f", reported$source, reported$target, reported$weight))
