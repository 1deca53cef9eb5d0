"""Tables in Word documents."""
