"""2-coverings of the Jacobians of curves of genus 2."""
