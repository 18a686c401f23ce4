"""The results of `schedule` and `explore`, for the terminal and as report files."""
