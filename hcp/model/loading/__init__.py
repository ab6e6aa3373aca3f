"""From a user's file to a model, with what is wrong or doubtful in it."""
