"""The likely life: crack growth at each site, calibrated on published tests."""
