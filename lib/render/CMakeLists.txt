shadelab_module(render USES core scene technique)
