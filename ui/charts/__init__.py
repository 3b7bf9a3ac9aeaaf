"""Charts that show why a plan is as it is. One painter serves the screen and paper."""
