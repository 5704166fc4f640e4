"""What every kind of model shares: the model builder, the answer and the Sensitivity sheet."""
