"""The Shelves page, and the one painter that draws shelves for screen and paper."""
