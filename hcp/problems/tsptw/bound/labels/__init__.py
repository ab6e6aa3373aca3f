"""The ng-route relaxation, solved by labelling."""
