"""What a card remembers: its versions, what its sources gave, and what is the pilot's."""
