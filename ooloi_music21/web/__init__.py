"""The local web page. It keeps no file: the browser sends the score with each request."""
