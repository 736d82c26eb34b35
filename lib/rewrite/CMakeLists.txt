shadelab_module(rewrite USES core scene language technique)
