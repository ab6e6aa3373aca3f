"""The TSPTW's dual bound: preprocessing, and a Lagrangian ng-route relaxation."""
