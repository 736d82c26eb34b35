shadelab_module(tune USES core effect scene language technique shadergen render measure estimate rewrite)
