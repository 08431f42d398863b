"""The benchmark of Root Vault, beside restic, rclone crypt and PyORAM."""
