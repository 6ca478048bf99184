"""Downloads, local files and what data sets are made with."""
