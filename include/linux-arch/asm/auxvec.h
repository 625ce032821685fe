/* No process is ever started, so there is nothing to tell one. */
