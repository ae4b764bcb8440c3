"""What the installed data says about the world: towns, postcodes, regions and coasts. It knows no customer."""
