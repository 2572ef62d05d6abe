# Classed conditions. `message` is a cli template written by us: the user's text goes in through
# `{.val {x}}` or `{x}`, never by pasting, so that braces in it stay text.

stop_regcycle <- function(message, kind, ..., call = caller_env(), .envir = parent.frame()) {
  class <- c(paste0("regcycle_error_", kind), "regcycle_error")
  cli::cli_abort(message, class = class, ..., call = call, .envir = .envir)
}

stop_input <- function(message, ..., call = caller_env(), .envir = parent.frame()) {
  stop_regcycle(message, "input", ..., call = call, .envir = .envir)
}

warn_regcycle <- function(message, kind, ..., .envir = parent.frame()) {
  class <- c(paste0("regcycle_warning_", kind), "regcycle_warning")
  cli::cli_warn(message, class = class, ..., .envir = .envir)
}

inform_regcycle <- function(message, kind, ..., .envir = parent.frame()) {
  class <- c(paste0("regcycle_message_", kind), "regcycle_message")
  cli::cli_inform(message, class = class, ..., .envir = .envir)
}

quietly <- function(code) {
  suppressMessages(suppressWarnings(code))
}
