shadelab_module(render USES core effect scene language technique)
