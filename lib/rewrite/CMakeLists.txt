shadelab_module(rewrite USES core effect scene language hosts technique)
