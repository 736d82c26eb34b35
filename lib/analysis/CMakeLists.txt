shadelab_module(analysis USES core scene technique)
