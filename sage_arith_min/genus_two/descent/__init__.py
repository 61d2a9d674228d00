"""2-descent on the Jacobian of a curve of genus 2 over Q."""
