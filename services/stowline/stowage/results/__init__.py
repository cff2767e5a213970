"""From a stow to a plan: order of work, reasons and vetting."""
