"""From facings to positions on boards."""
