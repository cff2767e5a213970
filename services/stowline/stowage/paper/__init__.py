"""The whole model of Puisa (2018), which `plan --exact` solves, and the paper's studies. No service needs them."""
