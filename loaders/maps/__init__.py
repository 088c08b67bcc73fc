"""Map files, which map the columns of a table from another system to a profile's fields."""
