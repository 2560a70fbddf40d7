"""What ISO 25597's cyclone train and dilution train share."""
